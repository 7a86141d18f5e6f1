class Ledger_N {
    private final java.util.List<Integer> marks = new java.util.ArrayList<>();
    private String title;

    Ledger_N(String title) {
        this.title = title;
    }

    void record(int mark) {
        if (mark < 0 || mark > 100) {
            throw new IllegalArgumentException(mark + " is no mark for " + title);
        }
        marks.add(mark);
    }

    double mean() {
        int total = 0;
        for (int mark : marks) {
            total += mark;
        }
        return marks.isEmpty() ? 0 : (double) total / marks.size();
    }

    String report(int limit) {
        StringBuilder lines = new StringBuilder(title.toUpperCase());
        for (int place = 0; place < Math.min(limit, marks.size()); place++) {
            String grade;
            if (marks.get(place) >= 70 && mean() > 50) {
                grade = "first";
            } else {
                grade = "pass";
            }
            lines.append(String.format("%2d. %s%n", place + 1, grade));
        }
        return lines.toString();
    }
}

