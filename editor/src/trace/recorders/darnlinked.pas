{ Loaded before the units of a Pascal program that is recorded. }
unit darnlinked;

interface

implementation

begin
  { Output that waits in a buffer could not be tied to the step that made it. }
  TextRec(Output).FlushFunc := TextRec(Output).InOutFunc;
  TextRec(StdErr).FlushFunc := TextRec(StdErr).InOutFunc;
end.
