"""The pandapipes half of benchmarks/sweep.py. The network is built once, and only its inputs change."""

import json
import sys
import time

import pandapipes as pp

KELVIN = 293.15


def build(spans, density):
    """Each span is an island, fed at its station and held at its arrival pressure."""
    net = pp.create_empty_network(fluid="water")
    pp.create_constant_property(net, "density", density, warn_on_duplicates=False)
    for span in spans:
        nodes = [pp.create_junction(net, 10, KELVIN, height_m=height) for height in span["elevations_m"]]
        for start, end, section in zip(nodes, nodes[1:], span["sections"], strict=False):
            for bore_m in section["bores_m"]:
                pp.create_pipe_from_parameters(
                    net, start, end, section["length_m"] / 1e3, bore_m * 1e3, k_mm=span["roughness_m"] * 1e3
                )
        pp.create_source(net, nodes[0], span["flow_kg_s"])
        pp.create_ext_grid(net, nodes[-1], span["arrival_pa"] / 1e5, KELVIN)
    return net


def solve(net, flows, density, case, use_numba):
    percent, centistokes = case
    net.source["mdot_kg_per_s"] = flows * percent / 100
    pp.create_constant_property(net, "viscosity", centistokes * 1e-6 * density, warn_on_duplicates=False)
    pp.pipeflow(net, friction_model="colebrook", max_iter_hyd=100, use_numba=use_numba)
    return (net.res_junction["p_bar"].loc[net.source["junction"]] * 1e5).tolist()


def main():
    request = json.load(sys.stdin)
    net, cases = build(request["spans"], request["density"]), request["cases"]
    flows, rates = net.source["mdot_kg_per_s"].copy(), []
    for use_numba in (False, True):
        solve(net, flows, request["density"], cases[0], use_numba)
        start = time.process_time()
        discharges = [solve(net, flows, request["density"], case, use_numba) for case in cases]
        rates.append(len(cases) / (time.process_time() - start))
    print(json.dumps({"version": pp.__version__, "cases_a_second": max(rates), "discharges_pa": discharges}))


if __name__ == "__main__":
    main()
