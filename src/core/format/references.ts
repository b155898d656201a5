// `@refersTo` is copied into the JSON Schemas, where the store reads it, so any key of one of these types is checked
// with no further code. `self` is the kind of the file, and `field` is a dataset's field. `asset` and `versioned` are
// the kinds that have `isAsset` and `hasVersions` in model/kinds.ts, and `formSubject` is an asset or a container.

/**
 * The id of a dataset.
 * @refersTo dataset
 */
export type DatasetRef = string;

/**
 * A field, as `dataset#field`.
 * @refersTo field
 */
export type FieldRef = string;

/**
 * The id of an asset, such as a dataset or an ML model. Write `kind:id` when assets of two kinds have the id.
 * @refersTo asset
 */
export type AssetRef = string;

/**
 * The id of an asset or a container. A dataset or an ML model of that id comes first, so write `kind:id` for another.
 * @refersTo formSubject
 */
export type FormSubjectRef = string;

/**
 * The id of a dataset or an ML model. Write `dataset:id` or `mlModel:id` when both have the id.
 * @refersTo versioned
 */
export type VersionedRef = string;

/**
 * The id of a metric.
 * @refersTo metric
 */
export type MetricRef = string;

/**
 * The id of a team or a person. Write `team:id` or `person:id` when both have the id.
 * @refersTo team person
 */
export type OwnerRef = string;

/**
 * The id of a person.
 * @refersTo person
 */
export type PersonRef = string;

/**
 * The id of a container.
 * @refersTo container
 */
export type ContainerRef = string;

/**
 * The id of a domain.
 * @refersTo domain
 */
export type DomainRef = string;

/**
 * The id of a tag.
 * @refersTo tag
 */
export type TagRef = string;

/**
 * The id of a glossary term.
 * @refersTo glossaryTerm
 */
export type TermRef = string;

/**
 * The id of a glossary node.
 * @refersTo glossaryNode
 */
export type NodeRef = string;

/**
 * The id of a structured property.
 * @refersTo structuredProperty
 */
export type PropertyRef = string;

/**
 * The id of a form.
 * @refersTo form
 */
export type FormRef = string;

/**
 * The id of an entity of the same kind, or `kind:id` for any other.
 * @refersTo self any
 */
export type EntityRef = string;
