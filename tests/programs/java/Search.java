public class Search
{
    public static int find(int[] list, int target)
    {
        int low = 0;
        int high = list.length - 1;
        while (low <= high)
        {
            int mid = (low + high) / 2;
            if (list[mid] == target)
                return mid;
            else if (list[mid] < target)
                low = mid + 1;
            else
                high = mid - 1;
        }
        return -1;
    }

    public static void main(String[] args)
    {
        int[] ages = { 12, 15, 18, 21, 40 };
        System.out.println("Found at " + find(ages, 21));
    }
}
