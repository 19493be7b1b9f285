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

function logged(): void
{
    require 'Monolog/autoload.php';
    $handler = new Monolog\Handler\StreamHandler('php://stdout');
    $handler->setFormatter(new Monolog\Formatter\JsonFormatter(includeStacktraces: true));
    try {
        chained();
    } catch (Exception $error) {
        (new Monolog\Logger('shop', [$handler]))->error(CARD, ['exception' => $error]);
    }
}

$argv[1]();
