function reverse(word)
{
    let backwards = "";
    let i = word.length - 1;
    while (i >= 0)
    {
        backwards = backwards + word.charAt(i);
        i--;
    }
    return backwards;
}

function isPalindrome(word)
{
    return word.toLowerCase() == reverse(word).toLowerCase();
}

console.log(reverse("stressed"));
console.log(isPalindrome("Racecar"));
