"""The routes, the guard and the error handlers, put together."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from faultcast.web.guard import RequestGuard
from faultcast.web.problems import Code, Refusal, problem
from faultcast.web.responses import refuse
from faultcast.web.routes import api, editor, pages, repository
from faultcast.web.services import Services

_CODES: dict[int, Code] = {404: "not_found", 405: "method_not_allowed"}


def create_app(services: Services) -> FastAPI:
    app = FastAPI(
        openapi_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        # Nothing is sent anywhere, whatever OpenTelemetry settings the environment holds.
        telemetry={"auto_configure": False, "tracing": False, "metrics": False, "logs": False},
    )
    app.state.services = services
    app.include_router(api.router)
    for private in (editor, repository, pages):
        app.include_router(private.router, include_in_schema=False)
    app.add_middleware(RequestGuard, settings=services.settings)

    @app.exception_handler(Refusal)
    async def refused(_: Request, error: Refusal) -> Response:
        return refuse(error.problem)

    @app.exception_handler(RequestValidationError)
    async def wrong_parameter(_: Request, error: RequestValidationError) -> Response:
        first = error.errors()[0]
        message = "this route has no such parameter" if first["type"] == "extra_forbidden" else first["msg"]
        name = str(first["loc"][-1])
        return refuse(problem("bad_request", f"{name}: {message}.", name))

    @app.exception_handler(HTTPException)
    async def no_route(_: Request, error: HTTPException) -> Response:
        code = _CODES.get(error.status_code, "bad_request")
        response = refuse(problem(code, f"{error.detail}. /api/v1/docs lists the routes."))
        response.headers.update(error.headers or {})
        return response

    @app.exception_handler(ClientDisconnect)
    async def cut_short(_: Request, error: ClientDisconnect) -> Response:
        return refuse(problem("bad_request", "The request was cut short."))

    return app
