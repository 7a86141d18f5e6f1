abstract class Shape
{
    public abstract double area();
}

public class Circle extends Shape
{
    private double radius;

    public Circle(double r)
    {
        super();
        radius = r;
    }

    @Override
    public double area()
    {
        return Math.PI * Math.pow(radius, 2);
    }

    public static void main(String[] args)
    {
        Shape shape = new Circle(2.5);
        System.out.println("Area = " + shape.area());
    }
}
