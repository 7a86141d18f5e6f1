import java.util.Scanner;

public class SafeDivide
{
    public static void main(String[] args)
    {
        Scanner in = new Scanner(System.in);
        try
        {
            int top = Integer.parseInt(in.nextLine());
            int bottom = Integer.parseInt(in.nextLine());
            System.out.println("Result: " + top / bottom);
        }
        catch (NumberFormatException e)
        {
            System.out.println("That is not a whole number.");
        }
        catch (ArithmeticException e)
        {
            System.out.println("Error: " + e.getMessage());
        }
        finally
        {
            in.close();
        }
    }
}
