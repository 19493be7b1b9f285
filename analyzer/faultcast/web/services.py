"""The parts of a running server that routes work with."""

from typing import Annotated

from fastapi import Depends, Request

from faultcast.web.jobs.job import Job
from faultcast.web.jobs.runner import Runner
from faultcast.web.settings import Settings
from faultcast.web.store.database import Database
from faultcast.web.store.drawings import Drawings
from faultcast.web.store.results import Results
from faultcast.web.submissions import Submissions


class Services:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._database = Database(settings.database)
        self.runner = Runner(settings.limits)
        self.drawings = Drawings(self._database)
        self.submissions = Submissions(Results(self._database), self.runner)
        self.scan: Job | None = None
        """The latest scan of the repository."""
        self.report: Job | None = None
        """The latest that succeeded, whose outcome is the report."""

    def close(self) -> None:
        self.runner.close()
        self._database.close()


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


Using = Annotated[Services, Depends(_services)]
