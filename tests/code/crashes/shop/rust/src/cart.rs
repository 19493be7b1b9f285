pub struct Cart;

pub trait Priced {
    fn price_of(&self, item: &str) -> u32;
}

impl Priced for Cart {
    fn price_of(&self, item: &str) -> u32 {
        item.parse().expect(item)
    }
}

impl Cart {
    pub fn total(&self, items: &[&str]) -> u32 {
        items.iter().map(|item| self.price_of(item)).sum()
    }
}
