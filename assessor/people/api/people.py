from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people import actions, lockout, passwords, queries, second_factor
from assessor.people.access import actor, require_role
from assessor.people.api import serializers as shapes
from assessor.people.api.serializers import AccessPolicySerializer, AccessProposalSerializer, AccountSerializer
from assessor.people.models import AccessProposal, Policy, Role, User
from assessor.people.policy import set_policy
from assessor.people.tokens import tokens_of
from assessor.web.api import checked, paged

WAITS = {202: AccessProposalSerializer}


def unless_waiting(proposal: AccessProposal | None, done: Response) -> Response:
    """A change that waits for a second person is answered with its proposal."""
    return Response(AccessProposalSerializer(proposal).data, status=202) if proposal else done


def _seen(request: Request, pk: int) -> User:
    return get_object_or_404(queries.people(actor(request)), pk=pk)


def _managed(request: Request, pk: int) -> User:
    require_role(actor(request), Role.ADMINISTRATOR)
    return _seen(request, pk)


class People(APIView):
    @extend_schema(operation_id="people_list", parameters=[shapes.PeopleQuerySerializer], responses=shapes.People)
    def get(self, request: Request) -> Response:
        wanted = checked(shapes.PeopleQuerySerializer, request.query_params)
        return paged(request, queries.people(actor(request), words=wanted["q"], role=wanted["role"]), AccountSerializer)

    @extend_schema(request=shapes.NewPersonSerializer, responses={201: AccountSerializer, **WAITS})
    def post(self, request: Request) -> Response:
        require_role(user := actor(request), Role.ADMINISTRATOR)
        person = actions.create_person(**checked(shapes.NewPersonSerializer, request.data), by=user)
        return unless_waiting(person.access_proposals.first(), Response(AccountSerializer(person).data, status=201))


class Person(APIView):
    @extend_schema(responses=AccountSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(AccountSerializer(_seen(request, pk)).data)

    @extend_schema(request=shapes.PersonChangeSerializer, responses={200: AccountSerializer, **WAITS})
    def patch(self, request: Request, pk: int) -> Response:
        person = _managed(request, pk)
        present = {name: getattr(person, name) for name in shapes.PersonChangeSerializer().get_fields()}
        changes = checked(shapes.PersonChangeSerializer, request.data, partial=True)
        proposal = actions.update_person(person, **present | changes, by=actor(request))
        return unless_waiting(proposal, Response(AccountSerializer(person).data))


class Password(APIView):
    @extend_schema(request=shapes.SetPasswordSerializer, responses={204: None, **WAITS})
    def post(self, request: Request, pk: int) -> Response:
        person = _managed(request, pk)
        data = checked(shapes.SetPasswordSerializer, request.data)
        return unless_waiting(passwords.set_password(person, **data, by=actor(request)), Response(status=204))


class Lockout(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        lockout.lift(_managed(request, pk), by=actor(request))
        return Response(status=204)


class SecondFactor(APIView):
    @extend_schema(responses={204: None, **WAITS})
    def delete(self, request: Request, pk: int) -> Response:
        return unless_waiting(second_factor.remove(_managed(request, pk), by=actor(request)), Response(status=204))


class Tokens(APIView):
    @extend_schema(responses=shapes.Tokens)
    def get(self, request: Request, pk: int) -> Response:
        return paged(request, tokens_of(_seen(request, pk)), shapes.TokenSerializer)


class Token(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, handle: str) -> Response:
        token = get_object_or_404(tokens_of(_managed(request, pk)), digest__startswith=handle)
        actions.revoke_token(token, by=actor(request))
        return Response(status=204)


class AccessPolicy(APIView):
    @extend_schema(responses=AccessPolicySerializer)
    def get(self, request: Request) -> Response:
        require_role(actor(request), *queries.READERS)
        return Response(AccessPolicySerializer(Policy.current()).data)

    @extend_schema(request=AccessPolicySerializer, responses={200: AccessPolicySerializer, **WAITS})
    def patch(self, request: Request) -> Response:
        require_role(user := actor(request), Role.ADMINISTRATOR)
        policy = set_policy(**checked(AccessPolicySerializer, request.data, partial=True), by=user)
        return unless_waiting(policy.proposal, Response(AccessPolicySerializer(policy).data))
