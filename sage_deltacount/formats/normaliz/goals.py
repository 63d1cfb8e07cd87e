"""The names of Normaliz's computation goals and options."""

_NAMES = """
    affinedim allgeneratorstriangulation ambientautomorphisms approximate automorphisms axesscaling
    basicstanleydec basictriangulation bigint bottomdecomposition classgroup codimsingularlocus
    combinatorialautomorphisms conedecomposition coneformonoid congorderpatches congruences coveringface
    defaultmode deg1elements deglex dehomogenization descent distributedcomp dualfacelattice
    dualfacelatticeorbits dualfvector dualfvectororbits dualincidence dualmode dynamic
    ehrhartquasipolynomial ehrhartseries embeddingdim equations euclideanautomorphisms euclideanintegral
    euclideanvolume excludedfaces exploitautomsvectors exploitisosmult externalindex extremerays
    extremeraysfloat facelattice facelatticeorbits fixedprecision fullconedynamic fusiondata fusionrings
    fvector fvectororbits generatorofinterior generators grading gradingdenom gradingispositive
    groebnerbasis hilbertbasis hilbertquasipolynomial hilbertseries hsop incidence
    inclusionexclusiondata inductionmatrices inputautomorphisms integerhull integral internalindex
    isdeg1extremerays isdeg1hilbertbasis isemptysemiopen isgorenstein isinhomogeneous isintegrallyclosed
    islatticeidealtoric ispointed isreesprimary isserrer1 istriangulationnested istriangulationpartial
    keeporder latticepoints latticepointtriangulation lex linearorderpatches markovbasis
    maxdegrepresentations maximalsubspace minimizepolyequations modulargradings modulegenerators
    modulegeneratorsoveroriginalmonoid modulerank multiplicity nakeddual nobottomdec nocoarseprojection
    nodescent noemptyoutput nogradingdenom noheuristicminimization nolll nonestedtri
    nonsimplefusionrings nopatching noperiodbound noprojection noquasipolynomial norelax nosigneddec
    nosubdivision nosymmetrization noweights numberlatticepoints onlycyclotomichilbser
    originalmonoidgenerators placingtriangulation primalmode projectcone projection projectionfloat
    pullingtriangulation pullingtriangulationinternal rank rationalautomorphisms recessionrank
    reesprimarymultiplicity renfvolume representations revlex shortint signeddec simplefusionrings
    singlefusionring singlelatticepoint singlelatticepointinternal singularlocus stanleydec static
    strictisotypecheck sublattice supphypsfloat supporthyperplanes symmetrize testarithoverflowdescent
    testarithoverflowdualmode testarithoverflowfullcone testarithoverflowprojandlift testlargepyramids
    testlibnormaliz testlinearalgebragmp testsimplexparallel testsmallpyramids triangulation
    triangulationdetsum triangulationsize unimodulartriangulation unitgroupindex usemodulargrading
    useweightspatching verticesfloat verticesofpolyhedron virtualmultiplicity volume
    weightedehrhartquasipolynomial weightedehrhartseries witnessnotintegrallyclosed writeprecomp
"""
GOALS = frozenset(_NAMES.split())
SWITCHES = frozenset(
    [
        "binomialspacked",
        "list_polynomials",
        "longlong",
        "no_coord_transf",
        "noextraysoutput",
        "nohilbertbasisoutput",
        "nomatricesoutput",
        "nosupphypsoutput",
        "outputoninterrupt",
        "verbose",
        "write_lp_file",
    ]
)
# Each is followed by one number.
PARAMETERS = frozenset(
    """
    autom_codim_bound_vectors block_size_hollow_tri decimal_digits expansion_degree face_codim_bound
    gb_degree_bound gb_min_degree nr_coeff_quasipol parallel_threads
    """.split()  # noqa: SIM905
)
# With one of these, the grading is not divided by its denominator.
WITHOUT_DENOMINATOR = frozenset(
    """
    ehrhartquasipolynomial ehrhartseries euclideanintegral euclideanvolume integral latticepoints
    nogradingdenom numberlatticepoints singlelatticepoint volume
    """.split()  # noqa: SIM905
)
