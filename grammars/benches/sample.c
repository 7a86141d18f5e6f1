/* A list of marks, kept in order. */
struct node_N {
    int mark;
    char name[32];
    struct node_N *next;
};

static struct node_N *insert_N(struct node_N *head, const char *name, int mark) {
    struct node_N *fresh = malloc(sizeof *fresh);
    struct node_N **link = &head;
    if (fresh == NULL) {
        fprintf(stderr, "out of memory for %s\n", name);
        return head;
    }
    strncpy(fresh->name, name, sizeof fresh->name - 1);
    fresh->mark = mark < 0 ? 0 : mark;
    while (*link != NULL && (*link)->mark > mark) {
        link = &(*link)->next;
    }
    fresh->next = *link;
    *link = fresh;
    return head;
}

double report_N(const int marks[], size_t count) {
    int bins[11] = {0};
    double sum = 0.0;
    for (size_t i = 0; i < count; i++) {
        sum += marks[i];
        bins[(marks[i] + 5) / 10]++; // to the nearest ten
    }
    for (int bin = 0; bin <= 10; bin++) {
        printf("%3d %c %d\n", bin * 10, '|', bins[bin]);
    }
    return count ? sum / (double)count : 0.0;
}

