const button = document.getElementById("add");
const label = document.querySelector(".count");
let clicks = 0;

button.addEventListener("click", function () {
    clicks++;
    label.textContent = "Clicked " + clicks + " times";
    if (clicks >= 10) {
        label.style.color = "red";
        button.disabled = true;
    }
});
