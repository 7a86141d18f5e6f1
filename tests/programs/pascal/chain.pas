program Chain;
type
  PNode = ^TNode;
  TNode = record
    value: integer;
    next: PNode;
  end;
var
  head: PNode;
  n: integer;

procedure Push(var list: PNode; item: integer);
var
  fresh: PNode;
begin
  new(fresh);
  fresh^.value := item;
  fresh^.next := list;
  list := fresh;
end;

function Sum(list: PNode): longint;
begin
  if list = nil then
    Sum := 0
  else
    Sum := list^.value + Sum(list^.next);
end;

procedure Clear(var list: PNode);
var
  old: PNode;
begin
  while list <> nil do
  begin
    old := list;
    list := list^.next;
    dispose(old);
  end;
end;

begin
  head := nil;
  for n := 1 to 10 do
    Push(head, sqr(n));
  writeln('Sum of squares: ', Sum(head));
  Clear(head);
end.
