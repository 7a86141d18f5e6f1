program Sort;
const
  Size = 8;
type
  TRow = array[1..Size] of integer;
var
  numbers: TRow;
  k: integer;

procedure Exchange(var a, b: integer);
var
  kept: integer;
begin
  kept := a;
  a := b;
  b := kept;
end;

procedure Bubble(var row: TRow; last: integer);
var
  i: integer;
  sorted: boolean;
begin
  repeat
    sorted := true;
    for i := 1 to last - 1 do
      if row[i] > row[i + 1] then
      begin
        Exchange(row[i], row[i + 1]);
        sorted := false;
      end;
  until sorted;
end;

begin
  for k := 1 to Size do
    numbers[k] := random(50);
  Bubble(numbers, Size);
  for k := 1 to Size do
    write(numbers[k]:4);
  writeln;
end.
