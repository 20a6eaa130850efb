package dev.countersign.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.annotation.security.DenyAll;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Application;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ProtectedRouteTest {
    @Countersigned("of-application")
    static class Annotated extends Application {}

    @Countersigned("other")
    static class Disagreeing extends Application {}

    @Countersigned("of-interface")
    @RolesAllowed("member")
    interface Api {
        void plain();

        @Countersigned("of-method")
        @RolesAllowed("admin")
        void special();

        @PermitAll
        void anyone();

        @DenyAll
        void nobody();
    }

    static class Implementation implements Api {
        @Override
        public void plain() {}

        @Override
        public void special() {}

        @Override
        public void anyone() {}

        @Override
        public void nobody() {}
    }

    static class Child {
        public void plain() {}
    }

    static class Parent {
        @Path("child")
        @Countersigned("of-locator")
        public Child child() {
            return new Child();
        }

        @GET
        @Countersigned("of-sibling")
        public Object sibling() {
            return "";
        }
    }

    static class AmbiguousParent extends Parent {
        @Path("other")
        @Countersigned("other")
        public Object other() {
            return new Child();
        }
    }

    interface Store<T> {
        @Countersigned("of-generic")
        @RolesAllowed("admin")
        void add(T item);
    }

    abstract static class Shelf<U> implements Store<U> {}

    static class Texts extends Shelf<String> {
        @Override
        public void add(String item) {}

        public void add(Integer unrelated) {}
    }

    @Countersigned("strict")
    @RolesAllowed("admin")
    static class ByClass {
        @Path("child")
        public Class<Child> child() {
            return Child.class;
        }

        @Path("texts")
        @Countersigned("lax")
        @PermitAll
        public Class<Texts> texts() {
            return Texts.class;
        }
    }

    static class LaxSibling {
        @Path("child")
        public Child child() {
            return new Child();
        }

        @Path("any")
        @Countersigned("lax")
        public Object any() {
            return "";
        }
    }

    private static ResourceTarget target(Class<?> resource, String method, Class<?>... parents) throws Exception {
        return new ResourceTarget(resource, resource.getMethod(method), List.of(parents));
    }

    private static ProtectedRoute route(ResourceTarget target) {
        return ProtectedRoute.of(target, Annotated.class.getAnnotation(Countersigned.class))
                .orElseThrow();
    }

    @Test
    void theNearestAnnotationNamesThePolicy() throws Exception {
        assertThat(route(target(Implementation.class, "special")).policy()).isEqualTo("of-method");
        assertThat(route(target(Implementation.class, "plain", Parent.class)).policy())
                .isEqualTo("of-interface");
        assertThat(route(target(Child.class, "plain", Parent.class)).policy()).isEqualTo("of-locator");
        assertThat(route(target(Child.class, "plain", Child.class, Implementation.class))
                        .policy())
                .isEqualTo("of-interface");
        assertThat(route(target(Child.class, "plain")).policy()).isEqualTo("of-application");
        assertThat(ProtectedRoute.of(target(Child.class, "plain"), null)).isEqualTo(Optional.empty());
    }

    @Test
    void theNearestAnnotationNamesTheRoles() throws Exception {
        assertThat(route(target(Implementation.class, "plain")).roles()).containsExactly("member");
        assertThat(route(target(Implementation.class, "special")).roles()).containsExactly("admin");
        assertThat(route(target(Implementation.class, "nobody")).roles()).isEmpty();
        assertThat(route(target(Implementation.class, "anyone")).roles()).isNull();
    }

    @Test
    void aGenericMethodsAnnotationsCoverItsImplementationAlone() throws Exception {
        ResourceTarget implementation =
                new ResourceTarget(Texts.class, Texts.class.getMethod("add", String.class), List.of());
        ResourceTarget overload =
                new ResourceTarget(Texts.class, Texts.class.getMethod("add", Integer.class), List.of());

        assertThat(route(implementation).policy()).isEqualTo("of-generic");
        assertThat(route(implementation).roles()).containsExactly("admin");
        assertThat(ProtectedRoute.of(overload, null)).isEmpty();
    }

    @Test
    void aResourcesRolesCoverItsSubResources() throws Exception {
        assertThat(route(target(Child.class, "plain", ByClass.class)).roles()).containsExactly("admin");
    }

    @Test
    void aLocatorNeverLendsItsPolicyToASiblingThatInheritsAnother() throws Exception {
        assertThat(route(target(Child.class, "plain", ByClass.class)).policy()).isEqualTo("strict");
        assertThatThrownBy(() -> route(target(Child.class, "plain", LaxSibling.class)))
                .hasMessageContaining("different policies");
    }

    @Test
    void aChoiceOfPoliciesIsNeverGuessed() {
        assertThatThrownBy(() -> route(target(Child.class, "plain", AmbiguousParent.class)))
                .hasMessageContaining("different policies");
        assertThatThrownBy(() -> CountersignInitializer.uses(List.of(Annotated.class, Disagreeing.class)))
                .hasMessageContaining("different policies");
    }
}
