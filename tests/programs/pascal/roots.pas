program Roots;
var
  a, b, c, d: real;

function Root(sign: integer): real;
begin
  Root := (-b + sign * sqrt(d)) / (2 * a);
end;

begin
  writeln('Give a, b and c');
  readln(a, b, c);
  d := sqr(b) - 4 * a * c;
  if (abs(a) < 0.0001) or (d < 0) then
    writeln('There are not two real roots.')
  else
    writeln(Root(1):8:3, Root(-1):8:3);
end.
