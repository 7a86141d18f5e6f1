program Guess;
uses crt;
var
  secret, attempt, tries: integer;
  again: char;
begin
  randomize;
  repeat
    clrscr;
    secret := random(100) + 1;
    tries := 0;
    repeat
      write('Your guess: ');
      readln(attempt);
      inc(tries);
      if attempt < secret then
        writeln('Too low')
      else if attempt > secret then
        writeln('Too high');
    until attempt = secret;
    textcolor(green);
    writeln('Right, in ', tries, ' tries. Again?');
    again := readkey;
  until upcase(again) <> 'Y';
end.
