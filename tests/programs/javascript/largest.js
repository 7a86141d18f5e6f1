function largest(numbers)
{
    let max = numbers[0]
    for (let i = 1; i < numbers.length; i++)
    {
        if (numbers[i] > max)
            max = numbers[i]
    }
    return max
}

let heights = [172, 158, 190, 165]
heights.push(181)
console.log("The tallest is " + largest(heights) + " cm")
