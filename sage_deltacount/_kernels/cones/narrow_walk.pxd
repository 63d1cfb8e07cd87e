cdef extern from "arithmetic/doubles.h" namespace "deltacount" nogil:
    cdef cppclass Doubles:
        double* data()
        double& operator[](size_t)
        size_t size()
        void resize(size_t) except +
        void assign(size_t, double) except +
    cdef struct Shape:
        int dimension, stride, constraints, height
    cdef struct Sizes:
        double small, large
    Sizes pivot_doubles(double* out, const double* source, Shape shape, double det, int row, int column,
                        double* scratch, const double* is_coefficient)
    int find_children(int* pivots, const double* cells, Shape shape, double small, const double* basic,
                      const double* cobasic, double* rows)


# One cone of the walk. After the tableau, `cells` has the labels of the columns and of the rows.
cdef struct Node:
    Doubles cells
    vector[int] pivots  # the row and the column that lead to each child
    double det, weight
    int children        # that are still to visit


@cython.final
cdef class NarrowWalk:
    cdef Shape shape
    cdef Doubles scratch, is_coefficient

    cdef int read(self, Node* node, Walk walk) except -1 nogil
    cdef int descend(self, Node* node, Node* parent, int child) except -1 nogil
    cdef int list_children(self, Node* node, Sizes sizes) except -1 nogil
    cdef tuple basis_of_child(self, Node* parent, int child)


cdef inline double* cobasic(Node* node, Shape* shape) noexcept nogil:
    return node.cells.data() + shape.height * shape.stride


cdef inline double* basic(Node* node, Shape* shape) noexcept nogil:
    return cobasic(node, shape) + shape.stride
