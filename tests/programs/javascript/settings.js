function readSettings(text)
{
    try
    {
        const settings = JSON.parse(text);
        if (!settings.name)
            throw new Error("The name is missing");
        return settings;
    }
    catch (err)
    {
        console.error("Bad settings: " + err.message);
        return null;
    }
    finally
    {
        console.log("Finished reading");
    }
}

console.log(readSettings('{"name": "Lee"}'));
