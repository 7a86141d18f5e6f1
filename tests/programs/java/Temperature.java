import java.util.Scanner;

public class Temperature {
    public static double toCelsius(double fahrenheit) {
        if (fahrenheit < -459.67) {
            throw new IllegalArgumentException("Below absolute zero");
        }
        return (fahrenheit - 32) * 5.0 / 9.0;
    }

    public static void main(String[] args) {
        Scanner console = new Scanner(System.in);
        double celsius = toCelsius(console.nextDouble());
        if (celsius < 0) {
            System.out.println("Freezing");
        } else if (celsius < 20) {
            System.out.println("Cool");
        } else {
            System.out.println("Warm: " + Math.round(celsius));
        }
    }
}
