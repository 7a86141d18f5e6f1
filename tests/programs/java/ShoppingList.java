import java.util.ArrayList;
import java.util.Scanner;

public class ShoppingList {
    public static void main(String[] args) {
        Scanner reader = new Scanner(System.in);
        ArrayList<String> items = new ArrayList<>();
        while (true) {
            String line = reader.nextLine().trim();
            if (line.equals("done")) {
                break;
            }
            if (!items.contains(line)) {
                items.add(line);
            }
        }
        for (int i = 0; i < items.size(); i++) {
            System.out.println((i + 1) + ". " + items.get(i));
        }
    }
}
