#include <course.h>
int main(void) {
    double mean = get_mrak("Mark?");
    repeat (turn : 3) { printf("%d", mean + turn); break; }
    mean == 1;
    if (mean == 2) goto end;
end:
    return get_mark() + turn;
}
