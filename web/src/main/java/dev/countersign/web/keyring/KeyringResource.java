package dev.countersign.web.keyring;

import dev.countersign.core.ProblemException;
import dev.countersign.core.rotation.Blocker;
import dev.countersign.core.rotation.HolderStatus;
import dev.countersign.ejb.keyring.KeyringService;
import dev.countersign.ejb.keyring.KeyringSpec;
import dev.countersign.ejb.keyring.KeyringView;
import dev.countersign.ejb.keyring.rotation.HandedSecret;
import dev.countersign.ejb.keyring.rotation.NewVersion;
import dev.countersign.ejb.keyring.rotation.RotationService;
import dev.countersign.ejb.platform.database.Page;
import dev.countersign.web.api.AdminApi;
import dev.countersign.web.api.BearerActor;
import dev.countersign.web.api.EmptyBody;
import dev.countersign.web.api.Paging;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.jspecify.annotations.Nullable;

/** Admin API routes for keyrings and their rotation steps. A step responds with the updated keyring. */
@Path("v1/admin/keyrings")
@AdminApi
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
public class KeyringResource {
    /** Whether to take a step that the evidence does not show to be safe. */
    public record Forcing(boolean force) {}

    /** The number of the version that was staged. */
    public record Staged(int version) {}

    /** A holder to leave out or, with {@code undo}, to wait for again. */
    public record LeavingOut(@Nullable String holder, boolean undo) {}

    /** A holder that has the newest version. With {@code version}, it is refused if the rotation needs another. */
    public record Confirming(
            @Nullable String holder, @Nullable Integer version) {}

    /** The version that has leaked, or none for all of them, and what is to replace it. */
    public record Leak(@Nullable Integer version, @Nullable String secret, boolean allowWeak, boolean force) {
        @Override
        public String toString() {
            return "Leak[version " + version + "]";
        }
    }

    /** The holders that an emergency rotation would break. */
    public record Casualties(List<Blocker> failing) {}

    @Inject
    KeyringService keyrings;

    @Inject
    RotationService rotations;

    @Inject
    BearerActor bearer;

    @GET
    public Page<KeyringView> list(@BeanParam Paging paging) {
        return keyrings.list(bearer.actor(), paging.page());
    }

    @GET
    @Path("{name}")
    public KeyringView get(@PathParam("name") String name) {
        return keyrings.get(bearer.actor(), name);
    }

    @PUT
    @Path("{name}")
    public KeyringView put(@PathParam("name") String name, KeyringSpec spec) {
        return keyrings.put(bearer.actor(), name, spec);
    }

    @DELETE
    @Path("{name}")
    public void delete(@PathParam("name") String name) {
        keyrings.delete(bearer.actor(), name);
    }

    @GET
    @Path("{name}/holders")
    public Page<HolderStatus> holders(@PathParam("name") String name, @BeanParam Paging paging) {
        return rotations.holders(bearer.actor(), name, paging.page());
    }

    @POST
    @Path("{name}/versions")
    public Staged stage(@PathParam("name") String name, NewVersion version) {
        return new Staged(rotations.stage(bearer.actor(), name, version));
    }

    @POST
    @Path("{name}/rotate")
    public Staged rotate(@PathParam("name") String name, EmptyBody body) {
        return new Staged(rotations.rotate(bearer.actor(), name));
    }

    @POST
    @Path("{name}/versions/{version}/promote")
    public KeyringView promote(@PathParam("name") String name, @PathParam("version") String version, Forcing body) {
        rotations.promote(bearer.actor(), name, number(version), body.force());
        return get(name);
    }

    @POST
    @Path("{name}/versions/{version}/retire")
    public KeyringView retire(@PathParam("name") String name, @PathParam("version") String version, Forcing body) {
        rotations.retire(bearer.actor(), name, number(version), body.force());
        return get(name);
    }

    /** A POST, since it is recorded and must not be cached or prefetched. */
    @POST
    @Path("{name}/versions/{version}/secret")
    @APIResponseSchema(HandedSecret.class)
    public Response handOver(@PathParam("name") String name, @PathParam("version") String version, Forcing body) {
        return Response.ok(rotations.handOver(bearer.actor(), name, number(version), body.force()))
                .header("Cache-Control", "no-store")
                .build();
    }

    @POST
    @Path("{name}/roll-back")
    public KeyringView rollBack(@PathParam("name") String name, Forcing body) {
        rotations.rollBack(bearer.actor(), name, body.force());
        return get(name);
    }

    @POST
    @Path("{name}/leave-out")
    public KeyringView leaveOut(@PathParam("name") String name, LeavingOut body) {
        rotations.leaveOut(bearer.actor(), name, holder(body.holder()), !body.undo());
        return get(name);
    }

    @POST
    @Path("{name}/confirm")
    public KeyringView confirm(@PathParam("name") String name, Confirming body) {
        rotations.confirm(bearer.actor(), name, holder(body.holder()), body.version());
        return get(name);
    }

    @GET
    @Path("{name}/emergency")
    public Casualties previewEmergency(
            @PathParam("name") String name, @QueryParam("version") @Nullable String version) {
        return new Casualties(
                rotations.emergencyCasualties(bearer.actor(), name, version == null ? null : number(version)));
    }

    @POST
    @Path("{name}/emergency")
    public KeyringView emergency(@PathParam("name") String name, Leak leak) {
        rotations.emergency(
                bearer.actor(), name, leak.version(), new NewVersion(leak.secret(), leak.allowWeak()), leak.force());
        return get(name);
    }

    private static int number(String version) {
        return Paging.number("version", version);
    }

    private static String holder(@Nullable String id) {
        if (id == null) {
            throw ProblemException.invalid("holder", "Name the holder, as the keyring's status lists it.");
        }
        return id;
    }
}
