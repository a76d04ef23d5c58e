"""The pandapipes half of solver.py, run in the peers' environment."""

import json
import sys
import time

import numpy as np
import pandapipes


def main() -> None:
    request = json.load(sys.stdin)
    density, (viscosity_cst, chainage, elevation, stretches) = request["density"], request["line"]
    oil = pandapipes.create_constant_fluid(
        "oil",
        "liquid",
        density=float(density),
        viscosity=density * viscosity_cst * 1e-6,
        heat_capacity=2000.0,
        molar_mass=200.0,
        compressibility=1.0,
        der_compressibility=0.0,
    )
    net = pandapipes.create_empty_network(fluid=oil)
    nodes = pandapipes.create_junctions(net, len(chainage), pn_bar=50, tfluid_k=293.15, height_m=elevation)
    for first, last, inflow_m3_h, legs in stretches:
        pandapipes.create_source(net, nodes[first], mdot_kg_per_s=inflow_m3_h * density / 3600)
        for points, (bore, roughness, _) in zip(
            (np.arange(first, last + 1), [first, last]), legs, strict=False
        ):
            ends, lengths = nodes[points], np.diff(np.take(chainage, points)) / 1000
            pandapipes.create_pipes_from_parameters(
                net, ends[:-1], ends[1:], length_km=lengths, inner_diameter_mm=bore, k_mm=roughness
            )
    pandapipes.create_ext_grid(net, nodes[-1], p_bar=request["arrival_pa"] / 1e5, t_k=293.15)

    times = []
    for _ in range(request["repeats"]):
        start = time.process_time()
        pandapipes.pipeflow(net, friction_model="colebrook", max_iter_hyd=100)
        times.append(time.process_time() - start)
    discharge = net.res_junction.p_bar.iloc[0] * 1e5
    print(json.dumps({"version": pandapipes.__version__, "seconds": min(times), "discharge_pa": discharge}))


if __name__ == "__main__":
    main()
