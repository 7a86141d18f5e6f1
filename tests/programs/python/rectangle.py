class Rectangle:
    def __init__(self, width, height):
        self.width = width
        self.height = height

    def area(self):
        return self.width * self.height

    def is_square(self):
        return self.width == self.height


shapes = [Rectangle(3, 4), Rectangle(5, 5)]
for shape in shapes:
    if not shape.is_square():
        print("Area is {}".format(shape.area()))
