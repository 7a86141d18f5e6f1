ALPHABET = 'abcdefghijklmnopqrstuvwxyz'


def shift(text, key=3):
    result = ''
    for letter in text:
        if letter in ALPHABET:
            place = (ALPHABET.index(letter) + key) % 26
            result += ALPHABET[place]
        else:
            result += letter
    return result


# Try it both ways
message = {'to': 'Sam', 'text': 'meet at noon'}
coded = shift(message['text'])
print(coded, coded[::-1])
print(shift(coded, -3))
