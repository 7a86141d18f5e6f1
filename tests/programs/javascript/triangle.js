// Draws a triangle of stars
function drawTriangle(height)
{
    for (var row = 1; row <= height; row++)
    {
        var line = "";
        for (var col = 0; col < row; col++)
            line += "*";
        console.log(line);
    }
}

drawTriangle(5);
