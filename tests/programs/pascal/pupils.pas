program Pupils;
type
  TPupil = record
    name: string[30];
    age: integer;
    mark: real;
    passed: boolean;
  end;
var
  group: array[1..5] of TPupil;
  best: TPupil;
  i: integer;

procedure Ask(var pupil: TPupil);
begin
  with pupil do
  begin
    readln(name);
    readln(age, mark);
    passed := mark >= 5.0;
  end;
end;

procedure Show(const pupil: TPupil);
begin
  writeln(pupil.name:20, pupil.age:4, pupil.mark:6:1);
  if not pupil.passed then
    writeln('has to sit it again');
end;

begin
  for i := 1 to 5 do
    Ask(group[i]);
  best := group[1];
  for i := 2 to 5 do
    if group[i].mark > best.mark then
      best := group[i];
  Show(best);
end.
