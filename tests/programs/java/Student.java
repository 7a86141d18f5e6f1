public class Student {
    private final String name;
    private int[] marks;

    public Student(String name, int[] marks) {
        this.name = name;
        this.marks = marks;
    }

    public String getName() {
        return name;
    }

    public int best() {
        int max = marks[0];
        for (int mark : marks)
            if (mark > max)
                max = mark;
        return max;
    }

    public static void main(String[] args) {
        Student s = new Student("Mina", new int[] {61, 78, 55});
        System.out.println(s.getName() + " got " + s.best());
    }
}
