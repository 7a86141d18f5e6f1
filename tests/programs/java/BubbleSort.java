import java.util.Arrays;

public class BubbleSort {
    public static void sort(int[] data) {
        for (int pass = 0; pass < data.length - 1; pass++) {
            for (int j = 0; j < data.length - pass - 1; j++) {
                if (data[j] > data[j + 1]) {
                    int temp = data[j];
                    data[j] = data[j + 1];
                    data[j + 1] = temp;
                }
            }
        }
    }

    public static void main(String[] args) {
        int[] numbers = {42, 7, 19, 3, 25};
        sort(numbers);
        System.out.println(Arrays.toString(numbers));
    }
}
