public class DaysInMonth
{
    public static int days(int month, int year)
    {
        boolean leap = (year % 4 == 0 && year % 100 != 0) || year % 400 == 0;
        int result;
        switch (month)
        {
            case 2:
                result = leap ? 29 : 28;
                break;
            case 4:
            case 6:
            case 9:
            case 11:
                result = 30;
                break;
            default:
                result = 31;
                break;
        }
        return result;
    }
}
