package com.example.shop;

import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;

public class Main {
    static final String CARD = "SECRET\nalice.Smith: 4111";

    static class Declined extends RuntimeException {
        Declined(Throwable cause) {
            super(CARD, cause);
        }
    }

    static void chained() {
        try (Cart cart = new Cart()) {
            try {
                cart.total(List.of(CARD));
            } catch (NumberFormatException error) {
                throw new Declined(error);
            }
        }
    }

    static void logged() {
        try {
            new Cart().split(List.of(0));
        } catch (ArithmeticException error) {
            Logger.getGlobal().log(Level.SEVERE, CARD, error);
        }
    }

    public static void main(String[] arguments) {
        if (arguments[0].equals("chained")) chained();
        if (arguments[0].equals("logged")) logged();
        throw new Declined(null);
    }
}
