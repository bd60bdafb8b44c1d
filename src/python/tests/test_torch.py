import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sluice

torch = pytest.importorskip("torch")

from sluice.torch import matrix_transport_cost, sinkhorn_divergence, transport_cost  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error::sluice.ConvergenceWarning")

CHECKOUT = Path(__file__).resolve().parents[3]
FAMILIES = json.loads((CHECKOUT / "src/test/resources/reference/families.json").read_text())
LOSSES = [transport_cost, sinkhorn_divergence]
METRICS = ["sqeuclidean", "euclidean", "cityblock", "cosine", "chebyshev", "haversine"]

assert_close = torch.testing.assert_close
grad = torch.autograd.grad


def measures(n=4, m=5, batch=(), seed=0):
    """x, y, a and b in double precision, with totals of 1."""
    rng = np.random.default_rng(seed)
    points = [rng.random((*batch, size, 2)) for size in (n, m)]
    weights = [rng.dirichlet(np.full(size, 5), batch) for size in (n, m)]
    return [torch.tensor(each, requires_grad=True) for each in points + weights]


def squared_distances(x, y):
    return ((x[..., :, None, :] - y[..., None, :, :]) ** 2).sum(-1)


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("eps", [0, 1e-3, 0.03, 1])
@pytest.mark.parametrize("unbalanced", [None, 0.5])
def test_gradcheck(loss, metric, eps, unbalanced):
    def of(*tensors):
        return loss(*tensors, eps=eps, metric=metric, unbalanced=unbalanced)

    assert torch.autograd.gradcheck(of, measures(3, 4))


@pytest.mark.parametrize("loss", LOSSES)
def test_gradcheck_with_default_arguments(loss):
    assert torch.autograd.gradcheck(loss, measures())
    assert torch.autograd.gradcheck(loss, measures()[:2])
    assert torch.autograd.gradcheck(loss, measures()[:3])


@pytest.mark.parametrize("eps", [0, 0.05])
@pytest.mark.parametrize(
    "terms",
    [
        {"normalize": True},
        {"normalize": True, "unbalanced": 1},
        {"partial": 0.6},
        {"partial": "max"},
        {"unbalanced": (math.inf, 0.3)},
        {"unbalanced": 0.1, "unbalanced_type": "TV"},
        {"unbalanced": 1, "reg_type": "entropy"},
    ],
    ids=str,
)
def test_gradcheck_with_unequal_totals(eps, terms):
    def of_points(x, y, a, b):
        return transport_cost(x, y, a, 1.5 * b, eps, metric="euclidean", power=1.5, **terms)

    def of_matrix(x, y, a, b):
        return matrix_transport_cost(x @ y.T, a, 1.5 * b, eps, **terms)

    assert torch.autograd.gradcheck(of_points, measures(3, 4))
    assert torch.autograd.gradcheck(of_matrix, measures(3, 4))


@pytest.mark.parametrize("loss", LOSSES)
def test_balanced_totals_need_not_be_1(loss):
    x, y, a, b = measures()
    assert_close(loss(x, y, 3 * a, 3 * b, eps=0), 3 * loss(x, y, a, b, eps=0))
    assert torch.autograd.gradcheck(lambda a, b: loss(x, y, 3 * a, 3.002 * b, eps=0.1), (a, b))


@pytest.mark.parametrize("unbalanced", [None, math.inf])
def test_unequal_balanced_totals_are_refused_unless_normalized(unbalanced):
    x, y, a, b = measures()
    with pytest.raises(ValueError, match=r"a sums to 1 and b to 1\.01, .*normalize=True"):
        sinkhorn_divergence(x, y, None, 1.01 * b, unbalanced=unbalanced)
    scaled = sinkhorn_divergence(x, y, 7 * a, 2 * b, unbalanced=unbalanced, normalize=True)
    assert_close(scaled, sinkhorn_divergence(x, y, a, b))


@pytest.mark.parametrize("case", FAMILIES, ids=lambda case: case["name"])
def test_reference_answers(case):
    names = ("source", "target", "source_weights", "target_weights")
    x, y, a, b = (torch.tensor(case["arrays"][name], dtype=torch.float64) for name in names)
    terms, expected = dict(case["options"]), case["expect"]
    if "unbalanced" in terms:
        terms["unbalanced"] = [float(rho) for rho in terms["unbalanced"].split(",")]
        terms["unbalanced_type"] = terms.pop("penalty", "kl")
    if terms.get("partial", "max") != "max":
        terms["partial"] = float(terms["partial"])
    if terms.pop("divergence", False):
        value = sinkhorn_divergence(x.requires_grad_(), y, a, b, **terms)
        assert value.item() == pytest.approx(expected["divergence"], rel=1e-6)
        np.testing.assert_allclose(grad(value, x)[0], expected["source_points_gradient"], atol=1e-7)
    else:
        terms["reg_type"] = terms.pop("regularizer", "kl" if "unbalanced" in terms else "entropy")
        value = transport_cost(x, y, a, b, **terms)
        assert value.item() == pytest.approx(expected["objective"], rel=1e-6)


@pytest.mark.parametrize("eps", [0, 1e-3, 1])
def test_a_translation_costs_its_squared_length(eps):
    x = measures(30)[0].detach()
    shift = torch.tensor([0.3, -0.4], dtype=torch.float64, requires_grad=True)
    value = sinkhorn_divergence(x + shift, x, eps=eps)
    assert value.item() == pytest.approx(0.25, rel=1e-9)
    assert_close(grad(value, shift)[0], 2 * shift)


@pytest.mark.parametrize("eps", [0, 0.05])
def test_the_value_and_the_gradient_in_the_costs_are_pots_value_and_plan(eps):
    ot = pytest.importorskip("ot")
    x, y, a, b = measures(20, 30)
    cost = squared_distances(x, y)
    arrays = (each.detach().numpy() for each in (cost, a, b))
    expected = ot.solve(*arrays, reg=eps or None, tol=1e-13, max_iter=10_000)
    value = matrix_transport_cost(cost, a, b, eps)
    assert value.item() == pytest.approx(expected.value, rel=1e-9)
    np.testing.assert_allclose(grad(value, cost, retain_graph=True)[0], expected.plan, atol=1e-10)
    assert_close(grad(value, (x, y)), grad(transport_cost(x, y, a, b, eps), (x, y)))


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("dtype", [torch.float32, torch.float16, torch.bfloat16])
def test_lower_precisions(loss, dtype):
    low = [each.detach().to(dtype).requires_grad_() for each in measures(30, 40)]
    high = [each.detach().double().requires_grad_() for each in low]
    value, expected = loss(*low), loss(*high, normalize=True)
    near = max(3 * torch.finfo(dtype).eps, 1e-5)
    assert_close(value, expected.to(dtype), rtol=near, atol=0)
    gradients = grad(value, low)
    assert [each.dtype for each in gradients] == [dtype] * 4
    assert_close(gradients[0], grad(expected, high[0])[0].to(dtype), rtol=near, atol=1e-6)


def test_other_kinds_of_input():
    x, y, a, b = measures()
    expected = transport_cost(x, y, a, b)
    strided = torch.stack([x.T, x.T], -1)[..., 0].T
    assert not strided.is_contiguous()
    assert torch.equal(grad(transport_cost(strided, y, a, b), x)[0], grad(expected, x)[0])
    assert transport_cost(x, y.detach().numpy(), a.tolist(), b) == expected
    assert transport_cost(x.float(), y).dtype == torch.float64
    assert transport_cost(x.float(), y.detach().numpy()).dtype == torch.float32
    assert_close(transport_cost(torch.tensor([0, 2]), torch.tensor([1, 5])), torch.tensor(5.0))


def test_the_default_device_is_not_used():
    x, y, a, _ = measures()
    expected = sinkhorn_divergence(x, y, a)
    with torch.device("meta"):
        assert sinkhorn_divergence(x, y, a) == expected


@pytest.mark.skipif(not torch.cuda.is_available(), reason="needs a GPU")
def test_the_result_returns_to_the_device():
    x, y, _, _ = measures()
    there = x.detach().cuda().requires_grad_()
    value = sinkhorn_divergence(there, y.cuda())
    assert value.device == there.device
    assert_close(grad(value, there)[0], grad(sinkhorn_divergence(x, y), x)[0].cuda())


@pytest.mark.parametrize(
    "loss",
    [*LOSSES, lambda x, y, *rest, **terms: matrix_transport_cost(x @ y.mT, *rest, **terms)],
)
def test_a_batch_is_its_problems_and_broadcasts(loss):
    x, y, a, b = measures(batch=(2, 3))
    values = loss(x, y[0], a[1, 2], b, eps=0.05)
    each = [loss(x[i, j], y[0, j], a[1, 2], b[i, j], eps=0.05) for i, j in np.ndindex(2, 3)]
    expected = torch.stack(each).reshape(2, 3)
    assert_close(values, expected)
    upstream = torch.arange(6.0, dtype=torch.float64).reshape(2, 3)
    assert_close(grad(values, (x, y, a, b), upstream), grad(expected, (x, y, a, b), upstream))
    assert loss(x[:0], y[0], eps=0.05).shape == (0, 3)


def test_one_tensor_on_both_sides():
    x, _, a, b = measures(4, 4)
    value = sinkhorn_divergence(x, x, a, a)
    assert value == 0
    assert not any(each.any() for each in grad(value, (x, a)))
    assert torch.autograd.gradcheck(lambda x, a, b: sinkhorn_divergence(x, x, a, b), (x, a, b))
    assert torch.autograd.gradcheck(lambda x, a: transport_cost(x, x, a, a, eps=0.1), (x, a))


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("index", range(4))
def test_only_the_wanted_gradient_is_kept(loss, index):
    tensors = measures()
    expected = grad(loss(*tensors), tensors[index])
    alone = [each if k == index else each.detach() for k, each in enumerate(tensors)]
    assert_close(grad(loss(*alone), alone[index]), expected, rtol=0, atol=0)


def test_gradients_are_fetched_only_if_they_are_needed(monkeypatch):
    fetched, fetch = [], sluice.torch._autograd._gradient
    monkeypatch.setattr(
        "sluice.torch._autograd._gradient",
        lambda loss, name: fetched.append(name) or fetch(loss, name),
    )
    x, y, a, b = measures()
    expected = sinkhorn_divergence(x.detach(), y, a.detach(), b.detach())
    for mode in (torch.no_grad, torch.inference_mode):
        with mode():
            value = sinkhorn_divergence(x, y, a, b)
        assert value == expected.detach()
        assert not value.requires_grad
    assert fetched == ["y"]


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("eps", [0, 0.05])
@pytest.mark.parametrize("unbalanced", [None, 1])
def test_a_zero_weight_has_the_derivative_from_above(loss, eps, unbalanced):
    x, y, _, b = measures()
    a = torch.tensor([0, 0.2, 0.3, 0.5], dtype=torch.float64, requires_grad=True)
    terms = {"eps": eps, "unbalanced": unbalanced}
    value = loss(x, y, a, b, **terms)
    assert_close(value, loss(x[1:], y, a[1:], b, **terms))
    by_x, by_a = grad(value, (x, a))
    assert not by_x[0].any()
    step = 1e-7
    slope = (loss(x, y, a + step * (a == 0), b, **terms) - value) / step
    assert by_a[0].item() == pytest.approx(slope.item(), abs=1e-3)


def test_backward_twice():
    x, y, _, _ = measures()
    value = sinkhorn_divergence(x, y)
    value.backward(retain_graph=True)
    once = x.grad.clone()
    value.backward()
    assert torch.equal(x.grad, 2 * once)


def test_a_second_derivative_raises():
    x, y, a, b = measures()
    for leaf in (x, a):
        (first,) = grad(sinkhorn_divergence(x, y, a, b), leaf, create_graph=True)
        with pytest.raises(RuntimeError, match="no second derivative"):
            (leaf.sum() + first.square().sum()).backward()
    with pytest.raises(RuntimeError, match="no second derivative"):
        torch.autograd.functional.hessian(lambda x: transport_cost(x, y), x)


def test_functional_first_derivatives():
    x, y, a, b = measures()

    def loss(x):
        return sinkhorn_divergence(x, y, a, b)

    (expected,) = grad(loss(x), x)
    assert_close(torch.func.grad(loss)(x), expected)
    assert_close(torch.autograd.functional.jvp(loss, x, x.detach())[1], (expected * x).sum())


@pytest.mark.parametrize("dtype", [torch.float32, torch.float64])
@pytest.mark.parametrize("eps", [0, 1e-3])
@pytest.mark.parametrize(
    "terms", [{}, {"unbalanced": 1}, {"unbalanced": 1, "unbalanced_type": "TV"}], ids=str
)
def test_no_warning_as_clouds_come_to_coincide(dtype, eps, terms):
    y, noise, _, _ = (each.detach().to(dtype) for each in measures(20, 20))
    for exponent in range(1, 18):
        x = (y + 10.0**-exponent * noise).requires_grad_()
        value = sinkhorn_divergence(x, y, eps=eps, **terms)
        assert 0 <= value.item() <= 2 * 100.0**-exponent + 1e-8
        assert grad(value, x)[0].abs().max() <= 10.0**-exponent + 1e-6


@pytest.mark.parametrize("loss", LOSSES)
def test_a_solve_that_stops_early_warns_at_the_callers_line(loss):
    x, y, _, _ = measures(30, 30, batch=(2,))
    hurried = {"eps": 1e-3, "method": "sinkhorn_log", "max_iter": 1}
    with pytest.warns(sluice.ConvergenceWarning, match="did not converge.*max_iter") as caught:
        value = loss(x[0], y[0], **hurried)
    assert [each.filename for each in caught] == [__file__]
    assert grad(value, x)[0].isfinite().all()
    with pytest.warns(sluice.ConvergenceWarning, match="2 of 2 problems") as caught:
        loss(x, y, **hurried)
    assert len(caught) == 1


def test_a_tolerance_that_was_given_is_the_one_that_warns():
    x, y, _, _ = measures(30, 30)
    terms = {"eps": 0.1, "method": "sinkhorn_log"}
    arrays = x.detach().numpy(), y.detach().numpy()
    enough = sluice.solve_sample(*arrays, reg=0.1, method="sinkhorn_log", tol=1e-7).iterations
    assert transport_cost(x, y, max_iter=enough, **terms) > 0
    with pytest.warns(sluice.ConvergenceWarning):
        transport_cost(x, y, max_iter=enough, tol=1e-11, **terms)


def test_a_solve_with_no_time_for_a_plan_gives_nan():
    x, y, _, _ = measures()
    with pytest.warns(sluice.ConvergenceWarning, match="time_limit"):
        value = sinkhorn_divergence(x, y, time_limit=0)
    assert value.isnan()
    assert grad(value, x)[0].isnan().all()


def test_a_negative_divergence_warns():
    x, y = torch.tensor([-1.0, 1.0]), torch.tensor([0.0])
    with pytest.warns(sluice.ConvergenceWarning, match="negative"):
        assert sinkhorn_divergence(x, y, eps=100, metric="euclidean", power=4) < 0


X = torch.tensor([[0.0, 0.0], [1.0, 1.0]])


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"x": torch.ones(2, 3)}, "x has 3"),
        ({"x": torch.ones(0, 2)}, r"x has shape \(0, 2\)"),
        ({"y": torch.tensor(1.0)}, r"y has shape \(\)"),
        ({"y": X * math.nan}, r"y\[0, 0\] is nan"),
        ({"y": torch.stack([X, X + math.inf])}, r"problem 1: y\[0, 0\] is inf"),
        ({"x": X.expand(2, 2, 2), "y": X.expand(3, 2, 2)}, "do not broadcast"),
        ({"x": X * 1j}, "real numbers"),
        ({"x": X.to_sparse()}, "must be dense"),
        ({"x": "points"}, "x holds text"),
        ({"x": list(X.clone().requires_grad_())}, "x holds a tensor that requires a gradient"),
        ({"a": torch.ones(3) / 3}, r"a has shape \(3,\)"),
        ({"a": torch.tensor([-0.5, -0.5]), "b": torch.tensor([-0.5, -0.5])}, r"a\[0\] is -0.5"),
        ({"b": torch.tensor([1, math.nan])}, r"b\[1\] is nan"),
        ({"b": torch.zeros(2)}, "^b"),
        ({"a": torch.tensor([[0.5, 0.5], [1, 1]])}, "problem 1: a sums to 2"),
        ({"eps": -1}, "eps is -1"),
        ({"eps": torch.ones((), requires_grad=True)}, "eps holds a tensor that requires"),
        ({"metric": "manhatan"}, "metric='manhatan'"),
        ({"unbalanced": -1}, "unbalanced"),
        ({"tol": 0}, "tol"),
    ],
)
def test_bad_input(loss, given, message):
    with pytest.raises(ValueError, match=message):
        loss(**{"x": X, "y": X + 1, **given})


def test_forbidden_pairs():
    cost = torch.tensor([[math.inf, 3], [1, 0]], requires_grad=True)
    value = matrix_transport_cost(cost)
    assert value == 2
    assert grad(value, cost)[0].tolist() == [[0, 0.5], [0.5, 0]]
    with pytest.raises(ValueError, match="forbidden"):
        matrix_transport_cost(cost, torch.tensor([0.9, 0.1]))
    with pytest.raises(ValueError, match=r"cost has shape \(2,\)"):
        matrix_transport_cost(cost[0])


def test_without_pytorch_one_line_says_what_to_install(start_python):
    script = """
        import sys
        sys.modules["torch"] = None
        import sluice
        sluice.torch
    """
    _, errors = start_python(script).communicate()
    assert errors.endswith("ModuleNotFoundError: sluice.torch needs PyTorch: pip install torch\n")
    assert errors.count("Traceback") == 1


def test_the_manual(run_manual):
    run_manual("docs/torch.md")


def test_the_example_flows_to_its_target(tmp_path):
    example = CHECKOUT / "src/python/examples/digit_flow.py"
    picture = tmp_path / "flow.png"
    command = [sys.executable, example, "4", "1", "-o", picture]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert run.stderr == ""
    losses = [float(line.split()[-1]) for line in run.stdout.splitlines()[:-1]]
    assert losses == sorted(losses, reverse=True)
    assert losses[-1] < 1e-3 * losses[0]
    assert picture.read_bytes().startswith(b"\x89PNG")
