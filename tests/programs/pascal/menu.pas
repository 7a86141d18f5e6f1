program Menu;
{$mode objfpc}{$H+}
uses SysUtils, Math;
var
  prices: array of double;
  choice: char;
  typed: string;

function Dearest: double;
var
  i: integer;
begin
  Result := 0;
  for i := 0 to High(prices) do
    Result := Max(Result, prices[i]);
end;

procedure Add(price: double);
begin
  SetLength(prices, Length(prices) + 1);
  prices[High(prices)] := price;
end;

begin
  while true do
  begin
    readln(choice);
    case choice of
      'a', 'A':
        begin
          readln(typed);
          Add(StrToFloat(Trim(typed)));
        end;
      'd': writeln('Dearest of ' + IntToStr(Length(prices)) + ': ' + FloatToStr(Dearest));
      'q': break;
    end;
  end;
end.
