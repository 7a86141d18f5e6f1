#include <iostream>
#include <cmath>
using namespace std;

class Shape {
public:
    virtual double area() const = 0;
    virtual ~Shape() {}
};

class Circle : public Shape {
    double radius;

public:
    explicit Circle(double r) {
        radius = r;
    }

    double area() const override {
        return M_PI * pow(radius, 2);
    }
};

struct Point {
    int x;
    int y;
};

Point operator+(Point a, Point b) {
    Point sum = {a.x + b.x, a.y + b.y};
    return sum;
}

ostream& operator<<(ostream& out, const Point& point) {
    out << "(" << point.x << ", " << point.y << ")";
    return out;
}

int main() {
    Shape* shape = new Circle(2.0);
    cout << shape->area() << endl;
    delete shape;
    Point corner = {1, 2};
    cout << corner + corner << endl;
    return 0;
}
