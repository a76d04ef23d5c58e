"""The way in to the searches' sentences and tables, for the templates."""

from reportgen.model.designs import SearchResults
from reportgen.report.searches.augmentation import AugmentationAccount
from reportgen.report.searches.diameter import DiameterAccount
from reportgen.report.searches.siting import SitingAccount

Account = DiameterAccount | SitingAccount | AugmentationAccount


def accounts(results: SearchResults) -> list[Account]:
    return [
        *([DiameterAccount(results.diameter)] if results.diameter else []),
        *map(SitingAccount, results.stations),
        *([AugmentationAccount(results.augmentation)] if results.augmentation else []),
    ]
