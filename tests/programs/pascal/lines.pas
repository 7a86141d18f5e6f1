program Lines;
var
  source, target: text;
  name, line: string;
  count, number, code: integer;
begin
  readln(name);
  assign(source, name);
  reset(source);
  assign(target, 'numbers.txt');
  rewrite(target);
  count := 0;
  while not eof(source) do
  begin
    readln(source, line);
    val(line, number, code);
    if code = 0 then
    begin
      writeln(target, number:6);
      count := count + 1;
    end;
  end;
  close(source);
  close(target);
  writeln(count, ' numbers were copied.');
end.
