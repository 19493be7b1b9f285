<?php

require __DIR__ . '/Cart.php';

const CARD = "SECRET\nalice.Smith: 4111";

function chained(): void
{
    try {
        (new Shop\Cart())->split(CARD, 0);
    } catch (Error $error) {
        throw new RuntimeException(CARD, 0, $error);
    }
}

function plain(): void
{
    (new Shop\Cart())->pay(CARD);
}

$argv[1]();
