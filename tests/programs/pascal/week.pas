program Week;
type
  TDay = (Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday);
const
  Rate = 12.5;
  Initials: array[TDay] of char = ('M', 'T', 'W', 'T', 'F', 'S', 'S');
var
  hours: array[TDay] of integer;
  day: TDay;
  pay: real;

function Factor(when: TDay): real;
begin
  case when of
    Monday..Friday: Factor := 1;
    Saturday: Factor := 1.5;
  else
    Factor := 2;
  end;
end;

begin
  pay := 0;
  for day := Monday to Sunday do
  begin
    write(Initials[day], ': ');
    readln(hours[day]);
    pay := pay + hours[day] * Rate * Factor(day);
  end;
  writeln('Pay: ', pay:8:2, ', or about ', round(pay));
end.
