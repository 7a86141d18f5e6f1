program Average;
const
  Most = 30;
var
  marks: array[1..Most] of integer;
  count, i, total: integer;
  mean: real;
begin
  write('How many marks? ');
  readln(count);
  total := 0;
  for i := 1 to count do
  begin
    write('Mark ', i, ': ');
    readln(marks[i]);
    total := total + marks[i];
  end;
  if count > 0 then
  begin
    mean := total / count;
    writeln('The mean is ', mean:6:2);
  end
  else
    writeln('There are no marks.');
end.
