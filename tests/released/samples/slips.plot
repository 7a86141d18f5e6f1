const int most = 9;
var int count = 0;
var real step = 0.5;
def square(side) { draw(side, sidde); return side; }
while (count < most) { count = count + 1; stop; }
square(1, 2);
most = 3;
lift();
print(count);
count == 1;
square;
draw(count[1], marks[step]);
var int count;
stop;
