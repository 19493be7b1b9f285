namespace Shop;

class Program
{
    const string Card = "SECRET\nalice.Smith: 4111";

    static void Chained()
    {
        try
        {
            new Cart().PriceOf(Card);
        }
        catch (FormatException error)
        {
            throw new InvalidOperationException(Card, error);
        }
    }

    static async Task Main(string[] arguments)
    {
        if (arguments[0] == "chained") Chained();
        if (arguments[0] == "grouped") Task.WaitAll(Task.Run(Chained), new Cart().Split(0));
        await new Cart().Split(0);
    }
}
