public class TimesTable
{
    static final int SIZE = 10;

    public static void main(String[] args)
    {
        int[][] table = new int[SIZE][SIZE];
        for (int row = 0; row < SIZE; row++)
            for (int col = 0; col < SIZE; col++)
                table[row][col] = (row + 1) * (col + 1);

        // Print one row on each line
        for (int row = 0; row < SIZE; row++)
        {
            for (int col = 0; col < SIZE; col++)
            {
                System.out.print(table[row][col] + "\t");
            }
            System.out.println();
        }
    }
}
