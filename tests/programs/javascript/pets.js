class Animal
{
    constructor(name)
    {
        this.name = name
    }

    speak()
    {
        return this.name + " makes a noise"
    }
}

class Dog extends Animal
{
    speak()
    {
        return super.speak() + " and wags"
    }
}

const pets = [new Animal("Tibbs"), new Dog("Rex")]
for (let pet of pets)
    console.log(pet.speak())
