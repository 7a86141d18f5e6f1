sentence = input("Type a sentence: ")
counts = {}
for word in sentence.split():
    word = word.strip(".,").lower()
    if word in counts:
        counts[word] += 1
    else:
        counts[word] = 1

for word, times in sorted(counts.items()):
    print(word, times, sep=": ")
