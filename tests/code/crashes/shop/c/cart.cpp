#include <climits>
#include <cstdlib>
#include <cstring>

namespace shop {
struct Cart {
    int *prices = new int[2];

    void clear() {
        delete[] prices;
    }

    int price_of(int item) {
        return prices[item];
    }
};
}

static int add_tax(int cents) {
    return cents + INT_MAX;
}

static void keep_receipt() {
    strdup("SECRET");
}

int main(int count, char **arguments) {
    shop::Cart cart;
    cart.clear();
    if (arguments[1][0] == 'f') return cart.price_of(1);
    if (arguments[1][0] == 'o') return add_tax(count) == 0;
    keep_receipt();
}
