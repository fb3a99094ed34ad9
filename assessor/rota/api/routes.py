from collections.abc import Iterable
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.rulebook import MarketDay
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.refusals import Invalid
from assessor.rota import queries
from assessor.rota.actions import desk, people, practising, spells
from assessor.rota.actions.checks import require_plausible
from assessor.rota.api import shapes
from assessor.rota.fitness import Fitness, modes
from assessor.rota.models import Spell
from assessor.rota.practice import compared
from assessor.rota.standing import standings
from assessor.web.api import Strict, checked, listing, paged

Rosters = listing(shapes.RosterSerializer)


def _asked(request: Request, shape: type[Strict], data: Any = None) -> dict[str, Any]:
    """An action's arguments, with codes turned into what they name."""
    require_role(user := actor(request), *DESK)
    wanted = checked(shape, request.data if data is None else data)
    for field, rows in (("market", markets_for), ("report", reports_for)):
        if code := wanted.get(field):
            wanted[field] = rows(user, Right.DESK).filter(code=code).first()
            if wanted[field] is None:
                raise Invalid(**{field: f"You have no {field} with the code {code}."})
    return {**wanted, "by": user}


def _shown(request: Request, found: Iterable[Spell]) -> list[Spell]:
    found = list(found)
    for spell in found:
        spell.shown_reason = queries.reason_of(actor(request), spell)  # type: ignore[attr-defined]
    return found


def _spell(request: Request, spell: Spell, status: int = 201) -> Response:
    return Response(shapes.SpellSerializer(_shown(request, [spell])[0]).data, status=status)


class Standings(APIView):
    @extend_schema(responses=listing(shapes.FitnessStandingSerializer))
    def get(self, request: Request) -> Response:
        """Each person's training, exams and lapses. An editor gets only their own."""
        return paged(request, standings(queries.people(actor(request))), shapes.FitnessStandingSerializer)


class Check(APIView):
    @extend_schema(parameters=[shapes.FitnessQuestionSerializer], responses=listing(shapes.ConcernSerializer))
    def get(self, request: Request) -> Response:
        """What would warn or block you on a market day."""
        require_role(actor(request), *EDITORIAL)
        asked = _asked(request, shapes.FitnessQuestionSerializer, request.query_params)
        require_plausible(date=asked["date"])
        concerns = Fitness(asked["by"], [MarketDay(asked["market"], asked["date"])]).all_concerns(asked["act"])
        return paged(request, concerns, shapes.ConcernSerializer)


class Rules(APIView):
    @extend_schema(responses=shapes.FitnessRulesSerializer)
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return Response({"modes": modes()})

    @extend_schema(request=shapes.FitnessRulesSerializer, responses=shapes.FitnessRulesSerializer)
    def post(self, request: Request) -> Response:
        """The rules that are not named stay as they are."""
        asked = _asked(request, shapes.FitnessRulesSerializer)
        desk.set_rules(asked.pop("modes"), **asked)
        return self.get(request)


class Trainings(APIView):
    @extend_schema(request=shapes.NewTrainingSerializer, responses={201: shapes.TrainingSerializer})
    def post(self, request: Request) -> Response:
        made = people.record_training(**_asked(request, shapes.NewTrainingSerializer))
        return Response(shapes.TrainingSerializer(made).data, status=201)


class Conduct(APIView):
    @extend_schema(request=None, responses={201: shapes.DeclarationSerializer})
    def post(self, request: Request) -> Response:
        """Make your yearly conduct declaration."""
        return Response(shapes.DeclarationSerializer(people.declare_conduct(by=actor(request))).data, status=201)


class Declarations(APIView):
    @extend_schema(responses=listing(shapes.DeclarationSerializer))
    def get(self, request: Request) -> Response:
        """Your own. Compliance and auditors get everybody's."""
        return paged(request, queries.declarations(actor(request)).order_by("-pk"), shapes.DeclarationSerializer)

    @extend_schema(request=shapes.NewDeclarationSerializer, responses={201: shapes.DeclarationSerializer})
    def post(self, request: Request) -> Response:
        made = people.declare(**_asked(request, shapes.NewDeclarationSerializer))
        return Response(shapes.DeclarationSerializer(made).data, status=201)


class ReviewDeclaration(APIView):
    @extend_schema(request=shapes.DeclarationFindingSerializer, responses=shapes.DeclarationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        found = get_object_or_404(queries.declarations(actor(request)), pk=pk)
        people.review_declaration(found, **_asked(request, shapes.DeclarationFindingSerializer))
        return Response(shapes.DeclarationSerializer(found).data)


class Spells(APIView):
    @extend_schema(responses=listing(shapes.SpellSerializer))
    def get(self, request: Request) -> Response:
        """Apprenticeships, absences, recusals and waivers, newest first."""
        return paged(request, _shown(request, queries.spells(actor(request))), shapes.SpellSerializer)


class Apprenticeships(APIView):
    @extend_schema(request=shapes.NewApprenticeshipSerializer, responses={201: shapes.SpellSerializer})
    def post(self, request: Request) -> Response:
        return _spell(request, spells.apprentice(**_asked(request, shapes.NewApprenticeshipSerializer)))


class Absences(APIView):
    @extend_schema(request=shapes.NewAbsenceSerializer, responses={201: shapes.SpellSerializer})
    def post(self, request: Request) -> Response:
        return _spell(request, spells.record_absence(**_asked(request, shapes.NewAbsenceSerializer)))


class Recusals(APIView):
    @extend_schema(request=shapes.NewRecusalSerializer, responses={201: shapes.SpellSerializer})
    def post(self, request: Request) -> Response:
        return _spell(request, spells.recuse(**_asked(request, shapes.NewRecusalSerializer)))


class Waivers(APIView):
    @extend_schema(request=shapes.NewWaiverSerializer, responses={201: shapes.SpellSerializer})
    def post(self, request: Request) -> Response:
        return _spell(request, spells.waive(**_asked(request, shapes.NewWaiverSerializer)))


class End(APIView):
    @extend_schema(request=shapes.SpellEndSerializer, responses=shapes.SpellSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Qualify an apprentice, cancel an absence, lift a recusal or withdraw a waiver."""
        found = get_object_or_404(queries.spells(actor(request)), pk=pk)
        spells.end(found, **_asked(request, shapes.SpellEndSerializer))
        return _spell(request, found, 200)


class Practices(APIView):
    @extend_schema(responses=listing(shapes.PracticeSerializer))
    def get(self, request: Request) -> Response:
        return paged(request, compared(queries.practices(actor(request))), shapes.PracticeSerializer)

    @extend_schema(request=shapes.NewPracticeSerializer, responses={201: shapes.PracticeSerializer})
    def post(self, request: Request) -> Response:
        made = practising.practise(**_asked(request, shapes.NewPracticeSerializer))
        return Response(shapes.PracticeSerializer(compared([made])[0]).data, status=201)


class ReviewPractice(APIView):
    @extend_schema(request=shapes.PracticeVerdictSerializer, responses=shapes.PracticeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        found = get_object_or_404(queries.practices(actor(request)), pk=pk)
        practising.review(found, **_asked(request, shapes.PracticeVerdictSerializer))
        return Response(shapes.PracticeSerializer(compared([found])[0]).data)


class Rota(APIView):
    @extend_schema(responses=Rosters)
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        markets = markets_for(actor(request), Right.DESK).filter(last_day=None)
        return paged(request, queries.rota(markets), shapes.RosterSerializer)

    @extend_schema(request=shapes.NewRosterSerializer, responses=Rosters)
    def post(self, request: Request) -> Response:
        """Name who covers a market, or every market of a report."""
        rosters = desk.set_roster(**_asked(request, shapes.NewRosterSerializer))
        return paged(request, queries.rota(each.market for each in rosters), shapes.RosterSerializer)
