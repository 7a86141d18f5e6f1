program Primes;
var
  limit, n: longint;

function Divisor(a, b: longint): longint; forward;

function IsPrime(number: longint): boolean;
var
  trial: longint;
begin
  IsPrime := number > 1;
  for trial := 2 to trunc(sqrt(number)) do
    if Divisor(number, trial) > 1 then
    begin
      IsPrime := false;
      exit;
    end;
end;

function Divisor(a, b: longint): longint;
begin
  if b = 0 then
    Divisor := a
  else
    Divisor := Divisor(b, a mod b);
end;

begin
  readln(limit);
  n := 2;
  while n <= limit do
  begin
    if IsPrime(n) and IsPrime(n + 2) then
      writeln(n, ' and ', n + 2);
    n := succ(n);
  end;
end.
