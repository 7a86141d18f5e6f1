program Grid;
const
  Rows = 3;
  Columns = 4;
type
  TGrid = array[1..Rows, 1..Columns] of integer;
var
  table: TGrid;
  r, c: integer;

function RowSum(const cells: TGrid; row: integer): integer;
var
  column, sum: integer;
begin
  sum := 0;
  for column := 1 to Columns do
    sum := sum + cells[row, column];
  RowSum := sum;
end;

begin
  for r := 1 to Rows do
    for c := 1 to Columns do
      table[r][c] := r * c mod 7;
  for r := 1 to Rows do
    if odd(RowSum(table, r)) then
      writeln('Row ', r, ' is odd, and half of it is ', RowSum(table, r) div 2);
end.
