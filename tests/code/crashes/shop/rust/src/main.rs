mod cart;

fn main() {
    cart::Cart.total(&["SECRET\nalice.Smith: 4111"]);
}
