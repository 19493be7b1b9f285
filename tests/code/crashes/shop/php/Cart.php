<?php

namespace Shop;

class Cart
{
    public function split(string $card, int $people): int
    {
        return intdiv(100, $people);
    }

    public function pay(string $card): void
    {
        throw new \DomainException($card);
    }
}
