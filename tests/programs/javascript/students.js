const students = [
    { name: "Ana", mark: 82 },
    { name: "Ben", mark: 39 },
    { name: "Chi", mark: 67 }
]

const passed = students
    .filter((student) => student.mark >= 40)
    .sort((a, b) => b.mark - a.mark)
    .map((student) => student.name.toUpperCase())

if (passed.length > 0) {
    console.log("Passed: " + passed.join(", "))
} else {
    console.log("Nobody passed")
}
