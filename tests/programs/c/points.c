#include <math.h>
#include <stdio.h>

struct point
{
    double x;
    double y;
};

double distance(struct point p, struct point q)
{
    return sqrt(pow(p.x - q.x, 2) + pow(p.y - q.y, 2));
}

int main()
{
    struct point home = {0, 0};
    struct point shop;
    scanf("%lf %lf", &shop.x, &shop.y);
    printf("The shop is %.1f km away\n", distance(home, shop));
    return 0;
}
