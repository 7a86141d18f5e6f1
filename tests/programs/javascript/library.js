const book = {
    title: "The Long Road",
    pages: 320,
    tags: ["travel", "history"],
    read: false,
    summary: function () {
        return this.title + " has " + this.pages + " pages";
    },
    finish() {
        this.read = true;
    }
};

book.finish();
console.log(book.summary());
Object.keys(book).forEach(function (key) {
    console.log(key + ": " + typeof book[key]);
});
