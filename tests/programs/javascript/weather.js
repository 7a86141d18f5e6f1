async function showWeather(city) {
    const list = document.querySelector("#forecast");
    try {
        const response = await fetch(`/weather?city=${city}`);
        const { days } = await response.json();
        for (const day of days) {
            const item = document.createElement("li");
            item.innerText = day.name + ": " + day.degrees;
            list.appendChild(item);
        }
    } catch (error) {
        list.innerText = "No forecast today";
    }
}

showWeather("Leeds").then(() => console.log("Done"));
