package com.example.shop;

import java.util.List;

class Cart implements AutoCloseable {
    int priceOf(int cents) {
        return cents;
    }

    int priceOf(String text) {
        return Integer.parseInt(text);
    }

    int total(List<String> items) {
        return items.stream().mapToInt(item -> priceOf(item)).sum();
    }

    void split(List<Integer> people) {
        people.forEach(count -> System.out.println(100 / count));
    }

    public void close() {
        throw new IllegalStateException("SECRET", new RuntimeException());
    }
}
