function countLetters(text) {
    const counts = {}
    for (const letter of text.toLowerCase()) {
        if (letter === ' ') continue
        if (counts[letter]) {
            counts[letter] += 1
        } else {
            counts[letter] = 1
        }
    }
    return counts
}

const result = countLetters('Hello there')
for (const key in result) {
    console.log(key, result[key])
}
