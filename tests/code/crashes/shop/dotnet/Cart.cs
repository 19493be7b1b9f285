namespace Shop;

class Cart
{
    public int PriceOf(string item)
    {
        return int.Parse(item);
    }

    public async Task<int> Split(int people)
    {
        await Task.Yield();
        return 100 / people;
    }
}
