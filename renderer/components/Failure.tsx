/** Why a request failed, beside the control that made it. */
export function Failure({ text }: { text: string | undefined }) {
  return (
    text && (
      <p className="failure" role="alert">
        {text}
      </p>
    )
  );
}
