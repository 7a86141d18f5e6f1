program Words;
var
  line, mirrored: string;
  vowels: set of char;
  i, found, gap: integer;

function IsLetter(c: char): boolean;
begin
  IsLetter := c in ['a'..'z', 'A'..'Z'];
end;

begin
  vowels := ['a', 'e', 'i', 'o', 'u'];
  readln(line);
  mirrored := '';
  found := 0;
  for i := length(line) downto 1 do
  begin
    if IsLetter(line[i]) then
      mirrored := mirrored + line[i];
    if line[i] in vowels then
      found := found + 1;
  end;
  writeln(mirrored, ' has ', found, ' vowels');
  gap := pos(' ', line);
  if gap > 0 then
  begin
    writeln('First word: ', copy(line, 1, gap - 1));
    delete(line, 1, gap);
    writeln(chr(ord(line[1]) + 1));
  end;
end.
