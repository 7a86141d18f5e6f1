#include <stdio.h>

int main()
{
    int grid[3][3];
    int row, col, trace = 0;
    for (row = 0; row < 3; row++)
    {
        for (col = 0; col < 3; col++)
        {
            scanf("%d", &grid[row][col]);
            if (row == col)
            {
                trace += grid[row][col];
            }
        }
    }
    printf("Trace = %d\n", trace);
    return 0;
}
