import asyncio
import ctypes
import faulthandler
import json
import logging
import sys

from shop.cart import Cart, split

CARD = "SECRET\nalice.Smith: 4111"


def plain():
    Cart({}).total([CARD])


def library():
    json.loads(CARD)


def chained():
    try:
        plain()
    except KeyError as error:
        raise RuntimeError(CARD) from error


def handler():
    try:
        plain()
    except KeyError:
        split(1, 0)


async def later(function, *arguments):
    function(*arguments)


async def both():
    async with asyncio.TaskGroup() as group:
        group.create_task(later(chained))
        group.create_task(later(split, 1, 0))


def grouped():
    asyncio.run(both())


def logged():
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level="INFO")
    for attempt in (plain, plain, handler):
        logging.info("order of SECRET")
        try:
            attempt()
        except Exception:
            logging.exception("order failed")


def segfault():
    faulthandler.enable()
    ctypes.string_at(0)


def sentry():
    import sentry_sdk

    def write(event, _hint):
        print(json.dumps(event))

    # An event that `before_send` does not return goes nowhere.
    sentry_sdk.init(
        "http://key@127.0.0.1:1/1", before_send=write, server_name="shop", default_integrations=False
    )
    for attempt in (chained, handler, grouped):
        try:
            attempt()
        except Exception:
            sentry_sdk.capture_exception()


def structured():
    import structlog

    structlog.configure([structlog.processors.dict_tracebacks, structlog.processors.JSONRenderer()])
    try:
        chained()
    except RuntimeError:
        structlog.get_logger().exception("order failed")


globals()[sys.argv[1]]()
