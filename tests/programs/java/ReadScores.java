import java.io.File;
import java.io.FileNotFoundException;
import java.util.Scanner;

public class ReadScores {
    public static void main(String[] args) {
        int sum = 0;
        try {
            Scanner file = new Scanner(new File("scores.txt"));
            while (file.hasNextLine()) {
                String[] parts = file.nextLine().split(",");
                sum += Integer.parseInt(parts[1]);
            }
            file.close();
        } catch (FileNotFoundException e) {
            System.out.println("Could not open the file.");
            return;
        }
        System.out.println("Total: " + sum);
    }
}
